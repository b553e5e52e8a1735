import { fileURLToPath } from 'node:url';
import type { IConfiguration } from '@cucumber/cucumber/api';

const DEFAULT_SUPPORT_CODE = ['support/**/*.ts', 'step-definitions/**/*.ts'];
const DEFAULT_FORMATS = ['html:reports/cucumber.html', 'junit:reports/junit.xml', 'message:reports/messages.ndjson'];

/** A Cucumber profile for cucumber.js: your options, plus TypeScript, Coldframe's plugin and the reports. */
export function profile(options: Partial<IConfiguration> = {}): Partial<IConfiguration> {
  const typeScript = fileURLToPath(new URL('../files/register-typescript.js', import.meta.url));
  return {
    ...options,
    // Cucumber reads these as globs, in which brackets make a special character plain.
    import: [typeScript.replace(/[*?[\]()]/g, '[$&]'), ...(options.import ?? DEFAULT_SUPPORT_CODE)],
    plugin: [new URL('./plugin.js', import.meta.url).href, ...(options.plugin ?? [])],
    format: [...DEFAULT_FORMATS, ...(options.format ?? [])],
  };
}
