/**
 * The environment variables that configure a process. Every package but {@code spec} may use it.
 */
package io.lading.settings;
