<?xml version="1.0" encoding="UTF-8"?>
<!-- The command line, with the demo. kubectl finds it as a plug-in by the launcher's second name. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>${ortools.platform}</id>
  <baseDirectory>stowage</baseDirectory>
  <componentDescriptors>
    <componentDescriptor>program.xml</componentDescriptor>
  </componentDescriptors>
  <files>
    <file>
      <source>packaging/bin/stowage</source>
      <outputDirectory>bin</outputDirectory>
      <destName>kubectl-stowage</destName>
      <fileMode>0755</fileMode>
    </file>
  </files>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>com.google.ortools:ortools-${ortools.platform}</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
