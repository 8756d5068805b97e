# Switches on every part of the chart, for its lint and its tests.
image: registry.example.com/lading:0.1.0
imagePullSecrets: [registry]
config: {LADING_WAREHOUSE: "s3://warehouse/lading", LADING_SPARK_CONF_SQL_SHUFFLE_PARTITIONS: 1000000}
existingSecrets: [ledger, store]
serviceAccount:
  name: loader
  annotations: {eks.amazonaws.com/role-arn: "arn:aws:iam::111122223333:role/lading"}
airflow:
  subjects:
    - {kind: ServiceAccount, name: airflow-scheduler, namespace: airflow}
    - {kind: Group, name: airflow}
spark: {enabled: true}
server:
  replicas: 2
  config: {LADING_ALLOWED_SOURCES: "s3://landing"}
  existingSecrets: [tokens]
  shutdownDelaySeconds: 30
  resources:
    limits: {cpu: "1", memory: 3Gi}
  nodeSelector: {pool: services}
  tolerations:
    - {key: services, operator: Exists}
  podAnnotations: {team: data}
  podLabels: {azure.workload.identity/use: "true"}
  ingress: {enabled: true, className: nginx, host: lading.example.com, tlsSecret: certificate}
  serviceMonitor:
    enabled: true
    labels: {release: prometheus}
    token: {secret: tokens}
watchers:
  bills: {ingestion: raw.bills}
  events:
    ingestion: events
    spec:
      source: {path: "s3://landing/events"}
      table: {name: raw.events}
    interval: 10s
    settle: 1m
    config: {LADING_PATIENCE: 5m}
    existingSecrets: [vendor]
    resources:
      limits: {memory: 1Gi}
    nodeSelector: {pool: services}
