apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lading
labels:
  - pairs:
      app.kubernetes.io/name: lading
images:
  # Set newName to the image that you pushed, without its tag.
  - {name: lading, newName: lading}
resources:
  - namespace.yaml
  - service-account.yaml
  - role.yaml
  - role-binding.yaml
  - config-map.yaml
  - server.yaml
