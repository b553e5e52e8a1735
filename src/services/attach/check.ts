import { attachedNames } from '../../config/attach.ts';
import type { Config } from '../../config/config.ts';
import { isContainer } from '../../config/container-keys.ts';
import { ColdframeError } from '../../errors/coldframe-error.ts';
import { suggest } from '../../errors/nearest.ts';

/** Refuses a COLDFRAME_ATTACH that cannot work, before anything is started. */
export function checkAttached({ variables, declarations }: Config): void {
  const services = declarations.filter(({ section }) => section === 'services');
  for (const name of attachedNames(variables)) {
    const service = services.find((each) => each.name === name);
    const refuse = (reason: string): Error => new ColdframeError(`COLDFRAME_ATTACH names "${name}", ${reason}`);
    if (!service)
      throw refuse(
        `which is no service. ${suggest(
          name,
          services.map((each) => each.name),
        )}`,
      );
    if (service.raw.url !== undefined) throw refuse(`which has a "url" (${service.place('url')}), so it runs already.`);
    if (service.raw.compose !== undefined) {
      throw refuse('whose environment is in a Compose file. Give it "command" and "environment" in an overlay.');
    }
    if (isContainer(service.raw) && (service.raw.reset as { command?: unknown } | undefined)?.command) {
      throw refuse(
        `whose reset command is meant for its container (${service.place('reset')}). Remove it in an overlay.`,
      );
    }
    if (variables.CUCUMBER_TOTAL_WORKERS) {
      throw new ColdframeError('COLDFRAME_ATTACH cannot go together with --parallel. Add "--parallel 0".');
    }
  }
}
