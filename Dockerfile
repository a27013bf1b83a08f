# The runtime image needs a Java runtime, a POSIX shell, glibc 2.26 and libstdc++. Alpine will not do.
ARG BUILD_IMAGE=docker.io/library/maven:3.9-eclipse-temurin-17
ARG RUNTIME_IMAGE=docker.io/library/eclipse-temurin:17-jre

# Only the native libraries differ between platforms, so the build runs without emulation.
FROM --platform=$BUILDPLATFORM $BUILD_IMAGE AS build
ARG TARGETARCH
ARG MAVEN_FLAGS
WORKDIR /src
COPY pom.xml LICENSE ./
COPY packaging packaging
COPY src/main src/main
RUN case "$TARGETARCH" in \
      amd64) platform=linux-x86-64 ;; \
      arm64) platform=linux-aarch64 ;; \
      *) echo "OR-Tools has no libraries for '$TARGETARCH'" >&2; exit 1 ;; \
    esac \
 && mvn --batch-mode --quiet $MAVEN_FLAGS -Pimage -Dquick -Dmaven.test.skip -Dortools.platform=$platform package \
 && mv target/stowage-*-image/stowage /stowage

FROM $RUNTIME_IMAGE
LABEL org.opencontainers.image.title="Stowage" org.opencontainers.image.licenses="Apache-2.0"
COPY --from=build /stowage /opt/stowage
USER 65532:65532
# The solver's memory lies outside the heap.
ENV JAVA_OPTS="-XX:MaxRAMPercentage=50 -XX:+ExitOnOutOfMemoryError"
EXPOSE 8080
ENTRYPOINT ["/opt/stowage/bin/stowage"]
CMD ["operator"]
