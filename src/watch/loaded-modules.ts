import { Session } from 'node:inspector';
import { createRequire } from 'node:module';
import { isAbsolute, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const OUR_FOLDER = fileURLToPath(new URL('..', import.meta.url));

/** The user's files that this process has imported or required. Only the inspector lists ES modules. */
export function loadedModules(): string[] {
  const paths = new Set(Object.keys(createRequire(import.meta.url).cache));
  const session = new Session();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url } }) =>
    paths.add(url.startsWith('file:') ? fileURLToPath(url) : url),
  );
  // Within one thread, every script is told before this returns.
  session.post('Debugger.enable');
  session.disconnect();
  return [...paths].filter(
    (path) => isAbsolute(path) && !path.includes(`${sep}node_modules${sep}`) && !path.startsWith(OUR_FOLDER),
  );
}
