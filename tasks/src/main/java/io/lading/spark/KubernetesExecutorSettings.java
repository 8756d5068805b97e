package io.lading.spark;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.lading.LadingException;
import io.lading.SpecException;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Spark's settings for executors that are copies of the driver's pod. They have its image,
 * identity, variables, volumes, security context and choice of nodes, so a namespace that admits
 * the driver admits them too.
 */
final class KubernetesExecutorSettings {
  private static final Path SERVICE_ACCOUNT =
      Path.of("/var/run/secrets/kubernetes.io/serviceaccount");
  private static final String PREFIX = "spark.kubernetes.";

  /** Lading's container in the DAGs' pods, the server's and a watcher's. */
  private static final Set<String> CONTAINERS = Set.of("base", "server", "watcher");

  private KubernetesExecutorSettings() {}

  /** The settings for this pod. The executors' pod template is written to the folder. */
  static Map<String, String> forThisPod(Map<String, String> given, Path folder) throws IOException {
    Pod driver = readThisPod();
    List<Container> containers = driver.getSpec().getContainers();
    Container own =
        containers.stream()
            .filter(container -> CONTAINERS.contains(container.getName()))
            .findFirst()
            .orElse(containers.get(0));
    Path template = folder.resolve("executor.json");
    Files.writeString(
        template,
        new KubernetesSerialization()
            .asJson(
                executorPod(
                    driver, own, given.getOrDefault("spark.executor.extraJavaOptions", ""))));

    Map<String, String> settings = new HashMap<>();
    settings.put("spark.driver.host", driver.getStatus().getPodIP());
    // The executors belong to this pod, and end with it.
    settings.put(PREFIX + "driver.pod.name", driver.getMetadata().getName());
    settings.put(PREFIX + "namespace", driver.getMetadata().getNamespace());
    settings.put(PREFIX + "container.image", own.getImage());
    settings.put(PREFIX + "container.image.pullPolicy", own.getImagePullPolicy());
    settings.put(PREFIX + "executor.podTemplateFile", template.toString());
    if (own.getResources().getLimits().containsKey("cpu")) {
      // A quota may require one.
      settings.put(
          PREFIX + "executor.limit.cores",
          given.getOrDefault(
              PREFIX + "executor.request.cores", given.getOrDefault("spark.executor.cores", "1")));
    }
    return settings;
  }

  private static Pod readThisPod() throws IOException {
    Path namespace = SERVICE_ACCOUNT.resolve("namespace");
    if (!Files.exists(namespace)) {
      throw new SpecException(
          "this process has no service account token, so it cannot start executors. Set LADING_SPARK_ON_KUBERNETES=true in Airflow's environment. Outside a pod, name the executors' image in LADING_SPARK_CONF_KUBERNETES_CONTAINER_IMAGE.");
    }
    try (KubernetesClient client = new KubernetesClientBuilder().build()) {
      return client
          .pods()
          .inNamespace(Files.readString(namespace).strip())
          .withName(InetAddress.getLocalHost().getHostName())
          .require();
    } catch (KubernetesClientException e) {
      throw new LadingException(
          "cannot read this pod. Its service account needs the rights that the Helm chart grants with spark.enabled=true. "
              + (e.getStatus() == null ? LadingException.reason(e) : e.getStatus().getMessage()),
          e);
    }
  }

  private static Pod executorPod(Pod driver, Container own, String javaOptions) {
    PodSpec spec = driver.getSpec();
    List<VolumeMount> mounts =
        own.getVolumeMounts().stream()
            .filter(mount -> !Path.of(mount.getMountPath()).equals(SERVICE_ACCOUNT))
            .toList();
    Set<String> mounted = mounts.stream().map(VolumeMount::getName).collect(Collectors.toSet());
    // Airflow finds its pod by the labels without a prefix, and the server's Service by component.
    Map<String, String> labels = new HashMap<>(driver.getMetadata().getLabels());
    labels.keySet().removeIf(key -> !key.contains("/"));
    labels.put("app.kubernetes.io/component", "spark-executor");
    ContainerBuilder executor =
        new ContainerBuilder()
            .withName("executor")
            .withEnvFrom(own.getEnvFrom())
            .withEnv(own.getEnv())
            .withVolumeMounts(mounts)
            .withSecurityContext(own.getSecurityContext());
    if (!javaOptions.isEmpty()) {
      executor.addNewEnv().withName("JDK_JAVA_OPTIONS").withValue(javaOptions).endEnv();
    }
    return new PodBuilder()
        .withNewMetadata()
        .withLabels(labels)
        .endMetadata()
        .withNewSpec()
        .withContainers(executor.build())
        .withServiceAccountName(spec.getServiceAccountName())
        .withAutomountServiceAccountToken(false)
        .withEnableServiceLinks(false)
        .withImagePullSecrets(spec.getImagePullSecrets())
        .withSecurityContext(spec.getSecurityContext())
        .withVolumes(
            spec.getVolumes().stream()
                .filter(volume -> mounted.contains(volume.getName()))
                .toList())
        .withNodeSelector(spec.getNodeSelector())
        .withAffinity(spec.getAffinity())
        .withTolerations(spec.getTolerations())
        .withPriorityClassName(spec.getPriorityClassName())
        .withRuntimeClassName(spec.getRuntimeClassName())
        .withHostAliases(spec.getHostAliases())
        .withDnsPolicy(spec.getDnsPolicy())
        .withDnsConfig(spec.getDnsConfig())
        .endSpec()
        .build();
  }
}
