// Remakes docs/images/report.png from a copy of the example that charges euros where cents are due. Needs Chromium.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { EXAMPLE_FILES } from './example-files.js';
import 'tsx/esm';

const { findProgram } = await import('../src/files/find-program.ts');

// Inside the checkout, where "coldframe" and its dependencies resolve.
const copy = 'reports/screenshot';
rmSync(copy, { recursive: true, force: true });
mkdirSync(copy, { recursive: true });
for (const path of EXAMPLE_FILES) {
  cpSync(path, `${copy}/${path}`, { recursive: true });
}
const payments = `${copy}/examples/rides/payments.js`;
writeFileSync(
  payments,
  readFileSync(payments, 'utf8').replace('card, amount, currency', 'card, amount: Math.round(amount / 100), currency'),
);
spawnSync(process.execPath, ['../../node_modules/@cucumber/cucumber/bin/cucumber.js'], { cwd: copy, stdio: 'inherit' });

const browser = await chromium.launch({ executablePath: findProgram('chromium') });
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 960 } });
  await page.goto(pathToFileURL(`${copy}/reports/coldframe.html`).href);
  await page.click('nav a:has-text("charged at the drop-off")');
  await page.waitForSelector('h2:has-text("charged at the drop-off")');
  await page.screenshot({ path: 'docs/images/report.png' });
} finally {
  await browser.close();
  rmSync(copy, { recursive: true });
}
