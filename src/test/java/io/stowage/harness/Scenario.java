package io.stowage.harness;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Runs a class's tests on the embedded cluster, and under {@code -Pcluster} on a real control
 * plane. They take a {@link TestCluster} as a parameter, and an observer judges each of them.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@Tag("scenario")
@ExtendWith(ClusterExtension.class)
public @interface Scenario {}
