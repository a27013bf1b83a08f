# Calls whichever api instance is serving, through the Service that they share.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata:
  name: web
spec:
  provides:
    - {interface: web, port: 80, targetPort: http}
  requires:
    - {interface: api, binding: Shared, env: UPSTREAM}
  template:
    spec:
      containers:
        - name: main
          image: busybox:1
          command: [sh, /scripts/serve]
          env:
            - {name: GREETING, value: web-v1}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /, port: http}
            periodSeconds: 1
            timeoutSeconds: 5
          resources:
            requests: {cpu: 50m, memory: 16Mi}
          volumeMounts:
            - {name: scripts, mountPath: /scripts}
      volumes:
        - name: scripts
          configMap: {name: scripts}
---
# Each instance has its own Service, which Stowage points at a store and may point at another.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata:
  name: api
spec:
  provides:
    - {interface: api, port: 80, targetPort: http}
  requires:
    - {interface: store, strength: Weak, binding: Direct, env: UPSTREAM}
  template:
    spec:
      containers:
        - name: main
          image: busybox:1
          command: [sh, /scripts/serve]
          env:
            - {name: GREETING, value: api-v1}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /, port: http}
            periodSeconds: 1
            timeoutSeconds: 5
          resources:
            requests: {cpu: 50m, memory: 16Mi}
          volumeMounts:
            - {name: scripts, mountPath: /scripts}
      volumes:
        - name: scripts
          configMap: {name: scripts}
---
# One store takes two api instances, so a third brings a second store with it.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata:
  name: store
spec:
  provides:
    - {interface: store, port: 80, targetPort: http, capacity: 2}
  template:
    spec:
      containers:
        - name: main
          image: busybox:1
          command: [sh, /scripts/serve]
          env:
            - {name: GREETING, value: store-v1}
          ports:
            - {name: http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /, port: http}
            periodSeconds: 1
            timeoutSeconds: 5
          resources:
            requests: {cpu: 50m, memory: 16Mi}
          volumeMounts:
            - {name: scripts, mountPath: /scripts}
      volumes:
        - name: scripts
          configMap: {name: scripts}
