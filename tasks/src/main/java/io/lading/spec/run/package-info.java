/** The spec's {@code run} and {@code alerts} sections. It may use {@code spec.parse}. */
package io.lading.spec.run;
