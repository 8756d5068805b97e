/**
 * Collects which keys and kinds of value some files hold, and finds the types that fit them. It may
 * use {@code schema} and {@code schema.value}.
 */
package io.lading.schema.infer;
