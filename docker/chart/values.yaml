# The objects are named after the release. With the release name and namespace "lading", they match
# the DAGs' default settings. docs/kubernetes.md describes the installation.

# The server's image. Give Airflow the same one in LADING_IMAGE.
image: ""
imagePullPolicy: IfNotPresent
# Names of Secrets. They go on the service account, so that Airflow's pods use them too.
imagePullSecrets: []

# Variables of every pod, such as LADING_DB_URL, LADING_WAREHOUSE and AWS_REGION.
config: {}
# Secrets of yours whose keys become the server's variables, such as LADING_DB_PASSWORD.
# Give Airflow the same names in LADING_SECRETS.
existingSecrets: [lading]

serviceAccount:
  create: true
  # By default, the release's name.
  name: ""
  # For a cloud identity: eks.amazonaws.com/role-arn, iam.gke.io/gcp-service-account or
  # azure.workload.identity/client-id.
  annotations: {}

airflow:
  # Who may start the pods: the accounts that run Airflow's tasks. With LocalExecutor, that is the
  # scheduler's. A subject may also be a User or a Group.
  subjects:
    - {kind: ServiceAccount, name: airflow-worker, namespace: airflow}

spark:
  # Lets Lading's service account start Spark executors in this namespace.
  enabled: false

server:
  enabled: true
  replicas: 1
  # Variables of the server alone, such as LADING_ALLOWED_SOURCES and LADING_AIRFLOW_URL.
  config: {}
  # Secrets of the server alone, with LADING_API_TOKEN and LADING_AIRFLOW_PASSWORD.
  existingSecrets: [lading-server]
  # For how long a pod that is being replaced still answers. Raise it if your load balancer takes
  # longer to notice.
  shutdownDelaySeconds: 10
  resources:
    requests: {cpu: 250m, memory: 2Gi}
    limits: {cpu: "2", memory: 2Gi}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  podAnnotations: {}
  podLabels: {}
  service:
    type: ClusterIP
    annotations: {}
  ingress:
    enabled: false
    className: ""
    host: ""
    # The Secret with the host's certificate. Without it, the Ingress has no TLS section.
    tlsSecret: ""
    annotations: {}
  # For the Prometheus Operator.
  serviceMonitor:
    enabled: false
    labels: {}
    interval: 60s
    # The token with which Prometheus reads the metrics.
    token: {secret: lading-server, key: LADING_API_READ_TOKEN}

# Continuous loading: a Deployment for each key, which runs `lading run INGESTION --watch`.
watchers: {}
#  events:
#    ingestion: raw.events
#    # Registered at each start. Leave it out for an ingestion that a DAG or the API registers.
#    spec:
#      source: {path: "s3://landing/events"}
#      table: {name: raw.events}
#    # --interval and --settle.
#    interval: 10s
#    settle: 1s
#    # These too are optional: config, existingSecrets, resources, nodeSelector, tolerations, affinity,
#    # podAnnotations and podLabels, as for the server.
