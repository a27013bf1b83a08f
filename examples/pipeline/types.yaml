# From Bravetti, Giallorenzo, Mauro, Talevi and Zavattaro, "Optimal and Automated Deployment for
# Microservices" (FASE 2019). Its email pipeline, with the sizes and dependencies that the authors
# publish at github.com/IacopoTalevi/SmartDeploy-ABS-ExampleCode. Every pod only pauses.
# A throughput is the simultaneous requests that one instance serves. The balancers have no limit.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: message-receiver}
spec:
  provides:
  - {interface: inbound}
  requires:
  - {interface: message-parser, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: db}
spec:
  provides:
  - {interface: db}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '8', memory: 10Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: message-parser}
spec:
  provides:
  - {interface: message-parser-backend, throughput: 40000}
  requires:
  - {interface: header-analyser, binding: Direct}
  - {interface: link-analyser, binding: Direct}
  - {interface: text-analyser, binding: Direct}
  - {interface: attachments-manager, binding: Direct}
  - {interface: message-analyser, binding: Direct}
  - {interface: db, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '4', memory: 4Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: message-parser-lb}
spec:
  provides:
  - {interface: message-parser}
  requires:
  - {interface: message-parser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: header-analyser}
spec:
  provides:
  - {interface: header-analyser-backend, throughput: 40000}
  requires:
  - {interface: message-analyser, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: header-analyser-lb}
spec:
  provides:
  - {interface: header-analyser}
  requires:
  - {interface: header-analyser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: link-analyser}
spec:
  provides:
  - {interface: link-analyser-backend, throughput: 40000}
  requires:
  - {interface: message-analyser, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: link-analyser-lb}
spec:
  provides:
  - {interface: link-analyser}
  requires:
  - {interface: link-analyser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: text-analyser}
spec:
  provides:
  - {interface: text-analyser-backend, throughput: 15000}
  requires:
  - {interface: sentiment-analyser, binding: Direct}
  - {interface: message-analyser, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: text-analyser-lb}
spec:
  provides:
  - {interface: text-analyser}
  requires:
  - {interface: text-analyser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: sentiment-analyser}
spec:
  provides:
  - {interface: sentiment-analyser-backend, throughput: 15000}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '6', memory: 4Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: sentiment-analyser-lb}
spec:
  provides:
  - {interface: sentiment-analyser}
  requires:
  - {interface: sentiment-analyser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: attachments-manager}
spec:
  provides:
  - {interface: attachments-manager-backend, throughput: 30000}
  requires:
  - {interface: virus-scanner, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: attachments-manager-lb}
spec:
  provides:
  - {interface: attachments-manager}
  requires:
  - {interface: attachments-manager-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: virus-scanner}
spec:
  provides:
  - {interface: virus-scanner-backend, throughput: 13000}
  requires:
  - {interface: image-analyser, binding: Direct}
  - {interface: message-analyser, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '6', memory: 8Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: virus-scanner-lb}
spec:
  provides:
  - {interface: virus-scanner}
  requires:
  - {interface: virus-scanner-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: image-analyser}
spec:
  provides:
  - {interface: image-analyser-backend, throughput: 30000}
  requires:
  - {interface: nsfw-detector, binding: Direct}
  - {interface: image-recognizer, binding: Direct}
  - {interface: message-analyser, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 4Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: image-analyser-lb}
spec:
  provides:
  - {interface: image-analyser}
  requires:
  - {interface: image-analyser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: nsfw-detector}
spec:
  provides:
  - {interface: nsfw-detector-backend, throughput: 13000}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '6', memory: 8Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: nsfw-detector-lb}
spec:
  provides:
  - {interface: nsfw-detector}
  requires:
  - {interface: nsfw-detector-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: image-recognizer}
spec:
  provides:
  - {interface: image-recognizer-backend, throughput: 13000}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '6', memory: 8Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: image-recognizer-lb}
spec:
  provides:
  - {interface: image-recognizer}
  requires:
  - {interface: image-recognizer-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: message-analyser}
spec:
  provides:
  - {interface: message-analyser-backend, throughput: 70000}
  requires:
  - {interface: db, binding: Direct}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 6Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: message-analyser-lb}
spec:
  provides:
  - {interface: message-analyser}
  requires:
  - {interface: message-analyser-backend, strength: Weak, min: 0, binding: Direct}
  placement: {dedicated: true}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
