/** Starts Spark when another package first needs it. It may use {@code settings}. */
package io.lading.spark;
