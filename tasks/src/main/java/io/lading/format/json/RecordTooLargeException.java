package io.lading.format.json;

import java.io.IOException;

/** A record has too many bytes or values. */
final class RecordTooLargeException extends IOException {}
