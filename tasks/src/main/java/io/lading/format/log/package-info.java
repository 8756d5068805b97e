/**
 * Recognises and reads logs, and other text with one record on each line. It may use {@code format}
 * and {@code format.text}.
 */
package io.lading.format.log;
