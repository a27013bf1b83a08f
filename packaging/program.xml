<?xml version="1.0" encoding="UTF-8"?>
<!-- What the archive and the image have in common. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>packaging/bin/stowage</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/stowage.jar</source>
    </file>
    <file>
      <source>LICENSE</source>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>${native.directory}</directory>
      <outputDirectory>native</outputDirectory>
    </fileSet>
  </fileSets>
</component>
