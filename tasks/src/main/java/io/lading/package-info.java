/** What every package may use: the common exceptions, stored JSON, and text for people to read. */
package io.lading;
