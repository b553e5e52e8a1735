// What some comparisons need. Each function installs what is missing, and returns the reason if it cannot.
import { spawnSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { benchPath } from './scratch.js';

export const KARATE_JARS = benchPath('rivals/karate/jars');

const succeeds = (program, ...args) => spawnSync(program, args, { stdio: ['ignore', 2, 2] }).status === 0;
const has = (program) => spawnSync('sh', ['-c', `PATH=$PATH:/usr/sbin; command -v ${program}`]).status === 0;

function engine() {
  const isPossible = process.platform === 'linux' && process.getuid() === 0 && has('dockerd');
  return isPossible ? undefined : 'it needs Linux, root and `.ci/install-peers docker`';
}

function testcontainers() {
  const isInstalled =
    existsSync(benchPath('rivals/node_modules/.package-lock.json')) ||
    succeeds('npm', 'ci', '--prefix', benchPath('rivals'), '--ignore-scripts', '--no-audit', '--no-fund');
  return isInstalled ? undefined : 'Testcontainers could not be installed';
}

function karate() {
  if (!has('javac')) return 'it needs a JDK, 17 or later';
  if (existsSync(KARATE_JARS)) return undefined;
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
  const options = ['-DincludeScope=runtime', `-DoutputDirectory=${KARATE_JARS}.partial`];
  if (!succeeds('mvn', '-q', '-B', '-f', benchPath('rivals/karate/pom.xml'), goal, ...options)) {
    return 'Maven could not fetch Karate';
  }
  renameSync(`${KARATE_JARS}.partial`, KARATE_JARS);
  return undefined;
}

const NEEDS = { engine, testcontainers, karate };

/** The first reason why a comparison with these needs cannot run. */
export const obstacleTo = (needs) => needs.reduce((found, need) => found ?? NEEDS[need](), undefined);
