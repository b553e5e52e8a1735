import type { Config } from '../../../config/config.ts';
import type { PullPolicy } from '../../../config/container-keys.ts';
import type { ContainerSpec } from '../../container-host.ts';
import { type Engine, engineReason, unlessStatus } from '../engine/engine.ts';
import { parseImageName } from './image-name.ts';
import { onceARun } from './once-a-run.ts';
import { pullImage } from './pull.ts';
import { policyFor } from './registries.ts';

/** Docker takes these in `platform`, and lists an image under the other name. */
const ARCHITECTURES: Readonly<Record<string, string>> = { x86_64: 'amd64', 'x86-64': 'amd64', aarch64: 'arm64' };

export interface WantedImage {
  readonly image: string;
  readonly platform?: string;
  readonly pull_policy?: PullPolicy;
}

export function pullPolicyOf({ image, pull_policy }: WantedImage, config: Config): PullPolicy {
  return pull_policy ?? policyFor(parseImageName(image).registry, config) ?? 'missing';
}

/** Sees to it that the engine has the image, as the pull policy allows. */
export async function fetchImage(
  engine: Engine,
  wanted: WantedImage,
  { declaration, lane }: ContainerSpec,
): Promise<void> {
  const { image, platform } = wanted;
  const policy = pullPolicyOf(wanted, lane.config);
  try {
    if (policy !== 'always' && (await isPresent(engine, wanted))) return;
    if (policy === 'never')
      throw new Error('the engine does not have it, and its pull policy is "never". Build or pull it first.');
    await onceARun(['pull', engine.endpoint.url, image, platform], lane, () =>
      pullImage(engine, image, platform, lane),
    );
  } catch (error) {
    throw declaration.error(['image'], `"${image}" could not be pulled: ${engineReason(error)}`);
  }
}

export async function isPresent({ docker }: Engine, { image, platform }: WantedImage): Promise<boolean> {
  const found = await unlessStatus([404], docker.getImage(image).inspect());
  const architecture = platform?.split('/')[1];
  return found !== undefined && (!architecture || (ARCHITECTURES[architecture] ?? architecture) === found.Architecture);
}
