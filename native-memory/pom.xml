<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.colstore</groupId>
    <artifactId>colstore-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>colstore-native-memory</artifactId>
  <description>Off-heap memory, mapped files, bit-packed arrays and the kernels over them</description>

  <properties>
    <!-- No package here is public. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <!-- Only the optimizing compiler turns the kernels into vector instructions. -->
    <test.jvm>-Xmx3g</test.jvm>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs combine.children="append">
            <arg>--add-modules=jdk.incubator.vector</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <!-- The default execution tests the machine's widest vectors. -->
        <executions>
          <execution>
            <id>vectors-256</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>--add-modules=jdk.incubator.vector -XX:MaxVectorSize=32</argLine>
              <includes>
                <include>**/KernelsTest.java</include>
              </includes>
              <reportNameSuffix>vectors-256</reportNameSuffix>
            </configuration>
          </execution>
          <execution>
            <id>vectors-128</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>--add-modules=jdk.incubator.vector -XX:MaxVectorSize=16</argLine>
              <includes>
                <include>**/KernelsTest.java</include>
              </includes>
              <reportNameSuffix>vectors-128</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
