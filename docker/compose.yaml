# A ledger and an S3 store, to try Lading with. docs/kubernetes.md says how to use them.
name: lading

services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_DB: lading
      POSTGRES_USER: lading
      POSTGRES_PASSWORD: ${LADING_DB_PASSWORD:?choose a password for the ledger}
    ports:
      - ${LADING_BIND_ADDRESS:-127.0.0.1}:5432:5432
    volumes:
      - ledger:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=lading]
      interval: 2s
      retries: 30

  s3:
    image: andrewgaul/s3proxy
    environment:
      JCLOUDS_FILESYSTEM_BASEDIR: /data
      S3PROXY_AUTHORIZATION: aws-v2-or-v4
      S3PROXY_IDENTITY: ${AWS_ACCESS_KEY_ID:?choose an access key for the store}
      S3PROXY_CREDENTIAL: ${AWS_SECRET_ACCESS_KEY:?choose a secret key for the store}
    ports:
      - ${LADING_BIND_ADDRESS:-127.0.0.1}:9000:80
    volumes:
      - objects:/data

volumes:
  ledger:
  objects:
