/**
 * The entry points: {@code Lading}, the mains of the four stages, and the commands for servers and
 * tools. The other commands are in sub-packages. No other package uses {@code cli}.
 */
package io.lading.cli;
