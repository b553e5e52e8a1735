import { fileURLToPath } from 'node:url';

/** The keys of a service that runs app.js, for a flow map. */
export function app(name, environment = '') {
  const command = JSON.stringify(['node', fileURLToPath(new URL('app.js', import.meta.url)), 'listen']);
  return `command: ${command}, environment: { PORT: "\${${name}.port}", ${environment} }`;
}
