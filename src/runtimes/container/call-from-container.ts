import { withDeadline } from '../../time/deadline.ts';
import { removeBelonging } from './belongings.ts';
import { type Berth, withHostAlias } from './berth.ts';

const DEADLINE = 30_000;
const NO_CLIENT = 127;
/** $1 is a host, $2 a port and $3 a path. Any of these clients will do. */
const SCRIPT = `
has() { command -v "$1" >/dev/null; }
url="http://$1:$2$3"
if has curl; then curl -s -m 5 "$url"
elif has wget; then timeout 5 wget -q -O- "$url"
elif has node; then node -e 'fetch(process.argv[1], { signal: AbortSignal.timeout(5000) })' "$url"
elif has bash; then timeout 5 bash -c 'exec 3<>/dev/tcp/$0/$1 && printf "GET $2 HTTP/1.0\\r\\n\\r\\n" >&3 && cat <&3' "$@"
else exit ${NO_CLIENT}; fi`;

/** Sends one GET from a container on the lane's network. False if the image has nothing to send it with. */
export async function callFromContainer(
  berth: Berth,
  image: string,
  host: string,
  port: number,
  path: string,
): Promise<boolean> {
  const { engine, name, labels } = berth;
  const container = await engine.docker.createContainer({
    Image: image,
    Labels: labels,
    Entrypoint: ['/bin/sh', '-c', SCRIPT, 'sh'],
    Cmd: [host, String(port), path],
    Env: ['no_proxy=*', 'http_proxy='],
    HostConfig: { NetworkMode: name, ExtraHosts: withHostAlias([], berth) },
  });
  try {
    const hasShell = await container.start().then(
      () => true,
      () => false,
    );
    return (
      hasShell && (await withDeadline(DEADLINE, 'The call from a container', container.wait())).StatusCode !== NO_CLIENT
    );
  } finally {
    await removeBelonging(engine, { kind: 'container', id: container.id, name: container.id });
  }
}
