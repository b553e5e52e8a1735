import { setTimeout as pause } from 'node:timers/promises';
import type { AuthConfig } from 'dockerode';
import type { LaneAccess } from '../../container-host.ts';
import { type Engine, engineReason } from '../engine/engine.ts';
import { parseImageName } from './image-name.ts';
import { followProgress, type Progress } from './progress.ts';
import { type Login, loginFor } from './registries.ts';

const PAUSES_BETWEEN_TRIES = [500, 2000];
const LONGEST_SILENCE = 180_000;
const REPORT_INTERVAL = 5000;
const REFUSED = /unauthorized|denied|forbidden|authentication required|no basic auth|incorrect username/i;
const ABSENT = /not found|manifest unknown|name unknown|no matching manifest|invalid reference/i;

/** Throws the reason, to follow "could not be pulled: ". */
export async function pullImage(
  engine: Engine,
  image: string,
  platform: string | undefined,
  lane: LaneAccess,
): Promise<void> {
  const { registry, repository, version } = parseImageName(image);
  const login = await loginFor(registry, lane.config);
  const request = { fromImage: repository, tag: version, ...(platform && { platform }) };
  lane.notice(`Pulling ${image}`);
  for (let tries = 1; ; tries++) {
    try {
      await followProgress(
        (abortSignal) => engine.patient.createImage((login.auth ?? {}) as AuthConfig, { ...request, abortSignal }),
        LONGEST_SILENCE,
        reporter(image, lane),
      );
      return lane.notice(`Pulled ${image}`);
    } catch (error) {
      const reason = withoutSecrets(engineReason(error), login);
      if (REFUSED.test(reason)) throw new Error(`${reason}\n${loginAdvice(registry, login)}`);
      if (ABSENT.test(reason)) throw new Error(`${reason}\nCheck its name and tag, or build it first.`);
      const wait = PAUSES_BETWEEN_TRIES[tries - 1];
      if (wait === undefined) throw new Error(`${reason} (tried ${tries} times)`);
      lane.notice(`Pulling ${image} again, after try ${tries} failed: ${reason}`);
      await pause(wait);
    }
  }
}

function loginAdvice(registry: string, { auth, origin }: Login): string {
  return auth
    ? `The credentials for ${registry} came from ${origin}. Check them, and the image's name.`
    : `No credentials for ${registry} were sent (${origin}). Check the image's name; then run "docker login ${registry}", or set them under "registries".`;
}

function withoutSecrets(text: string, { auth }: Login): string {
  const secrets = [auth?.password, auth?.identitytoken].filter((secret): secret is string => Boolean(secret));
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}

/** Whole lines at intervals, which read as well in a CI log as on a terminal. */
function reporter(image: string, lane: LaneAccess): (progress: Progress) => void {
  const layers = new Map<string, { current?: number; total?: number }>();
  let lastReport = performance.now();
  const megabytes = (key: 'current' | 'total'): string =>
    ([...layers.values()].reduce((sum, layer) => sum + (layer[key] ?? 0), 0) / 1e6).toFixed(1);
  return ({ id, status, progressDetail }) => {
    if (id && status === 'Downloading' && progressDetail) layers.set(id, progressDetail);
    if (layers.size === 0 || performance.now() - lastReport < REPORT_INTERVAL) return;
    lastReport = performance.now();
    lane.notice(`Pulling ${image}: ${megabytes('current')} of ${megabytes('total')} MB`);
  };
}
