/**
 * The REST API, the web page and the metrics. It calls the same code as the command line does, and
 * only {@code cli} uses it.
 */
package io.lading.api;
