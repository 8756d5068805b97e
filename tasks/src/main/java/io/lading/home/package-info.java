/**
 * Remembers where a home is, and keeps a moved or copied one from being used. It may use {@code
 * embedded} and {@code source}.
 */
package io.lading.home;
