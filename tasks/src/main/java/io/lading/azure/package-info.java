/**
 * What an Azure source and an Azure warehouse both need: credentials, endpoints and error text. It
 * may use {@code spec} and {@code settings}.
 */
package io.lading.azure;
