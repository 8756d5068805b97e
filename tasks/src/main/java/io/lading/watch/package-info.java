/**
 * Continuous loading: looks for changes in rounds, and starts an ordinary run when there is one. It
 * may use {@code stage} and what that uses, and only {@code cli} uses it.
 */
package io.lading.watch;
