package io.stowage;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the borders between packages, each of which has a list of what it may use. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .importPackages("io.stowage");

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          model    | ''                        | ''
          planner  | model                     | com.google.ortools com.google.protobuf org.jgrapht
          api      | ''                        | io.fabric8 com.fasterxml.jackson
          cluster  | model api                 | io.fabric8 com.fasterxml.jackson
          operator | model planner api cluster | io.fabric8 com.fasterxml.jackson io.javaoperatorsdk \
          io.micrometer org.slf4j ch.qos.logback com.sun.net.httpserver
          sandbox  | ''                        | io.fabric8 com.fasterxml.jackson org.slf4j
          """)
  void usesOnlyWhatItMay(String name, String packages, String libraries) {
    List<String> allowed = new ArrayList<>(List.of("java..", "javax..", "org.jspecify.."));
    words(name + " " + packages).forEach(other -> allowed.add("io.stowage." + other + ".."));
    words(libraries).forEach(library -> allowed.add(library + ".."));
    classes()
        .that()
        .resideInAPackage("io.stowage." + name + "..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(allowed.toArray(String[]::new))
        .allowEmptyShould(true)
        .check(PRODUCT);
  }

  @Test
  void everyClassIsInOneOfTheSevenPackages() {
    classes()
        .should()
        .resideInAnyPackage(
            words("model planner api cluster operator sandbox cli").stream()
                .map(name -> "io.stowage." + name + "..")
                .toArray(String[]::new))
        .check(PRODUCT);
  }

  @Test
  void onlyTheDemoUsesTheSandboxWhichTheImageLacks() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.stowage.sandbox..", "io.stowage.cli.demo..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.stowage.sandbox..", "io.fabric8.mockwebserver..", "io.vertx..")
        .check(PRODUCT);
  }

  private static List<String> words(String text) {
    return text.isBlank() ? List.of() : List.of(text.strip().split("\\s+"));
  }
}
