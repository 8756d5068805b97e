/**
 * What every package may use: the common exceptions, stored JSON, text for people to read, and work
 * on bytes and on spare cores.
 */
package io.lading;
