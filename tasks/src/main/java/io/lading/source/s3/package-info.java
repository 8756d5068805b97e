/**
 * Amazon S3 and compatible stores as a source, and S3's events in SQS. It may use {@code source}.
 */
package io.lading.source.s3;
