import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { IConfiguration } from '@cucumber/cucumber/api';
import { besideFlags } from './plugin-flags.ts';
import { reportsFolder, shardOfRun } from './reports-folder.ts';
import { forTrials } from './trial-options.ts';

const OWN_SUPPORT_CODE = [
  new URL('./preload.js', import.meta.url),
  new URL('../files/register-typescript.js', import.meta.url),
];
const DEFAULT_SUPPORT_CODE = ['support/**/*.ts', 'step-definitions/**/*.ts'];

/** A Cucumber profile for cucumber.js: your options, plus TypeScript, Coldframe's plugin and the reports. */
export function profile(written: Partial<IConfiguration> = {}): Partial<IConfiguration> {
  const options = forTrials(written);
  return {
    ...options,
    import: [...OWN_SUPPORT_CODE.map(asGlob), ...(options.import ?? DEFAULT_SUPPORT_CODE)],
    plugin: [...besideFlags(new URL('./plugin.js', import.meta.url).href), ...(options.plugin ?? [])],
    pluginOptions: { ...options.pluginOptions, coldframe: { shard: options.shard ?? null } },
    // The last format without a file gets the terminal, so the user's own replaces ours.
    format: [[new URL('./formatter.js', import.meta.url).href], ...cucumbersHtml(options), ...(options.format ?? [])],
  };
}

function cucumbersHtml({ shard }: Partial<IConfiguration>): [string, string][] {
  try {
    return [['html', join(reportsFolder(process.env, shardOfRun(shard, process.env)), 'cucumber.html')]];
  } catch {
    // A wrong shard is for the plugin to tell, which does it without a stack trace.
    return [];
  }
}

/** Cucumber reads `import` as globs, in which brackets make a special character plain. */
function asGlob(file: URL): string {
  return fileURLToPath(file).replace(/[*?[\]()]/g, '[$&]');
}
