# Kafka's jars, laid out as in its download, whose libs folder is all that Coldframe uses.
version=4.1.1
home=$PEERS/kafka
[[ -e $home/libs/kafka_2.13-$version.jar ]] && exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
dependency() { echo "<dependency><groupId>$1</groupId><artifactId>$2</artifactId><version>$3</version></dependency>"; }
cat >"$work/pom.xml" <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>coldframe</groupId><artifactId>kafka-peer</artifactId><version>1</version>
  <dependencies>
    $(dependency org.apache.kafka kafka_2.13 $version)
    $(dependency org.apache.logging.log4j log4j-core 2.24.3)
    $(dependency org.apache.logging.log4j log4j-slf4j-impl 2.24.3)
  </dependencies>
</project>
POM
mvn -q -B -f "$work/pom.xml" org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies \
  -DincludeScope=runtime -DoutputDirectory="$work/libs"
rm -rf "$home" && mkdir -p "$home" && mv "$work/libs" "$home/libs"
