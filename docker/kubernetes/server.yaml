# `lading serve`: the web page, the REST API and the metrics. docs/api.md describes its settings.
apiVersion: v1
kind: ConfigMap
metadata:
  name: lading-server
data:
  LADING_ALLOWED_SOURCES: s3://landing
  # Without it, the server carries out its runs itself, and needs the memory for that.
  LADING_AIRFLOW_URL: http://airflow-api-server.airflow:8080
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: lading-server
spec:
  replicas: 1
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: lading
      app.kubernetes.io/component: server
  template:
    metadata:
      labels: *labels
    spec:
      serviceAccountName: lading
      automountServiceAccountToken: false
      # Kubernetes would set LADING_SERVER_* variables.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 55
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: server
          image: lading:0.1.0
          args: [serve, --host=0.0.0.0, --port=8090]
          ports:
            - {name: http, containerPort: 8090}
          env:
            # A pod that is being replaced still answers while the Service forgets it.
            - {name: LADING_SHUTDOWN_DELAY, value: 10s}
          envFrom:
            - configMapRef: {name: lading}
            - configMapRef: {name: lading-server}
            - secretRef: {name: lading}
            - secretRef: {name: lading-server, optional: true}
          resources:
            requests: {cpu: 250m, memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          # A restart would not fix the database, so only readiness depends on it. No probe depends on the catalog:
          # while that is down, the page and the metrics must stay reachable.
          readinessProbe:
            httpGet: {path: /health/ledger, port: http}
            timeoutSeconds: 10
          startupProbe:
            httpGet: {path: /, port: http}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /, port: http}
            timeoutSeconds: 10
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: lading-server
spec:
  selector:
    app.kubernetes.io/name: lading
    app.kubernetes.io/component: server
  ports:
    - {name: http, port: 8090, targetPort: http}
