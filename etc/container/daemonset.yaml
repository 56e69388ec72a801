# One ddfad on every node. Name the clusters in nodes.csv after the nodes, and push the image where they can pull it.
#   ddfalab export nodes.csv --out site --set multicast.interface=eth0
#   kubectl create namespace ddfa
#   kubectl label namespace ddfa pod-security.kubernetes.io/enforce=privileged
#   kubectl -n ddfa create secret generic ddfa-site --from-file=site
#   kubectl -n ddfa apply -f daemonset.yaml
# The namespace needs the "privileged" pod security level, because the other levels forbid hostNetwork.
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: ddfa
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: ddfa
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ddfa
    spec:
      # Few pod networks carry multicast.
      hostNetwork: true
      automountServiceAccountToken: false
      securityContext:
        fsGroup: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: ddfad
          image: localhost/ddfa
          imagePullPolicy: IfNotPresent
          args: ["-c", "/etc/ddfa/$(NODE_NAME).conf", "--set", "daemon.metrics_listen=:9477"]
          env:
            - name: NODE_NAME
              valueFrom:
                fieldRef:
                  fieldPath: spec.nodeName
          ports:
            - name: metrics
              containerPort: 9477
          livenessProbe:
            exec:
              command: ["ddfactl", "status", "--timeout", "5s"]
            periodSeconds: 30
            timeoutSeconds: 10
          securityContext:
            runAsNonRoot: true
            runAsUser: 65532
            runAsGroup: 65532
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          # No CPU limit: a throttled daemon misses bursts, and has to discard its scans.
          resources:
            requests:
              cpu: 10m
              memory: 16Mi
          volumeMounts:
            - {name: site, mountPath: /etc/ddfa, readOnly: true}
            - {name: run, mountPath: /run/ddfa}
            - {name: state, mountPath: /var/lib/ddfa}
      volumes:
        - name: site
          secret:
            secretName: ddfa-site
            defaultMode: 0440
        - name: run
          emptyDir: {}
        - name: state
          emptyDir: {}
