import type { Command } from 'commander';
import { planEditorSettings } from './init/editor-settings.ts';
import { planGitignore } from './init/gitignore.ts';
import { planManifest } from './init/manifest.ts';
import { applyPlan, type Plan, tellPlan } from './init/plan.ts';
import { planTemplates } from './init/templates.ts';

export default function define(command: Command): void {
  command.action(() => {
    const folder = process.cwd();
    // Everything is read before anything is written, so a file that cannot be read leaves the project as it was.
    const { change, isModule } = planManifest(folder);
    const plan: Plan = [...planTemplates(folder, isModule), change, planGitignore(folder), planEditorSettings(folder)];
    applyPlan(plan, folder);
    console.log(tellPlan(plan));
  });
}
