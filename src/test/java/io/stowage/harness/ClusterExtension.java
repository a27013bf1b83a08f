package io.stowage.harness;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Gives each test its own {@link TestCluster} on the control plane that the whole run shares. */
final class ClusterExtension implements ParameterResolver, AfterEachCallback {
  private static final Namespace NAMESPACE = Namespace.create(ClusterExtension.class);

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == TestCluster.class;
  }

  @Override
  public TestCluster resolveParameter(ParameterContext parameter, ExtensionContext context) {
    ControlPlane plane =
        context
            .getRoot()
            .getStore(NAMESPACE)
            .getOrComputeIfAbsent(
                ControlPlane.class, key -> ControlPlane.start(), ControlPlane.class);
    return context
        .getStore(NAMESPACE)
        .getOrComputeIfAbsent(TestCluster.class, key -> new TestCluster(plane), TestCluster.class);
  }

  @Override
  public void afterEach(ExtensionContext context) throws Exception {
    TestCluster cluster = context.getStore(NAMESPACE).remove(TestCluster.class, TestCluster.class);
    if (cluster != null) {
      cluster.finish();
    }
  }
}
