apiVersion: v2
name: lading
description: What Lading's pods need in their namespace, and its server
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.26.0-0"
