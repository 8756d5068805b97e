package io.lading.source.s3;

/** How S3's directory buckets, those of S3 Express One Zone, differ from other buckets. */
final class DirectoryBuckets {
  private DirectoryBuckets() {}

  /** The second ending is that of an access point. */
  static boolean isDirectoryBucket(String bucket) {
    return bucket.endsWith("--x-s3") || bucket.endsWith("--xa-s3");
  }

  /** A directory bucket lists whole folders only, so its answer may have other keys too. */
  static String listablePrefix(String bucket, String prefix) {
    return isDirectoryBucket(bucket) ? prefix.substring(0, prefix.lastIndexOf('/') + 1) : prefix;
  }
}
