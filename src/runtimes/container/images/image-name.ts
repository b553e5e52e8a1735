export const DOCKER_HUB = 'docker.io';

export interface ImageName {
  readonly registry: string;
  /** Without the tag. */
  readonly repository: string;
  /** A tag or a digest. Never empty, which would ask the engine for every tag. */
  readonly version: string;
}

/** "redis" is docker.io/library/redis:latest. */
export function parseImageName(written: string): ImageName {
  const [, name = written, tag = 'latest', digest] = /^(.*?)(?::([^:/@]+))?(?:@(.+))?$/.exec(written) ?? [];
  const [first = '', ...rest] = name.split('/');
  const hasRegistry = rest.length > 0 && (/[.:]/.test(first) || first === 'localhost');
  const registry = hasRegistry ? registryName(first) : DOCKER_HUB;
  const path = hasRegistry ? rest.join('/') : name;
  const library = registry === DOCKER_HUB && !path.includes('/') ? 'library/' : '';
  return { registry, repository: `${registry}/${library}${path}`, version: digest ?? tag };
}

/** One spelling for a registry, which Docker's files may give as a URL. */
export function registryName(written: string): string {
  const host = written
    .replace(/^https?:\/\//, '')
    .replace(/\/.*/, '')
    .toLowerCase();
  return /^(index|registry-1)\.docker\.io$/.test(host) ? DOCKER_HUB : host;
}
