import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Variables } from '../../../config/config.ts';
import { ColdframeError } from '../../../errors/coldframe-error.ts';
import { readText } from '../../../files/read-text.ts';

export interface DockerConfig {
  readonly currentContext?: string;
  readonly auths?: Record<string, { auth?: string; username?: string; password?: string; identitytoken?: string }>;
  readonly credHelpers?: Record<string, string>;
  readonly credsStore?: string;
}

export function homeOf(variables: Variables): string {
  return variables.HOME || homedir();
}

export function dockerFolder(variables: Variables): string {
  return variables.DOCKER_CONFIG || join(homeOf(variables), '.docker');
}

/** The docker command's own config.json. */
export function readDockerConfig(variables: Variables): DockerConfig {
  const file = join(dockerFolder(variables), 'config.json');
  return existsSync(file) ? parseSecretJson(readText(file).trim() || '{}', file) : {};
}

/** JSON.parse quotes the text around a mistake, which here may be a password. */
export function parseSecretJson<T>(text: string, what: string): T {
  try {
    return JSON.parse(text) as T;
  } catch {
    throw new ColdframeError(`${what} is not valid JSON.`);
  }
}
