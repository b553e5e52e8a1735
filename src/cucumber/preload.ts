// The profile imports this before the TypeScript loader. What is loaded by then never passes through that loader,
// which doubles the cost of a module. Nothing depends on it but the time that a run takes to start.
import '../index.ts';
import './index.ts';
import { loadConfig } from '../config/load.ts';
import { builtInKinds } from '../lane/create-member.ts';

async function loadNamedKinds(): Promise<void> {
  const loads = loadConfig().declarations.map(
    ({ section, raw }) => section !== 'services' && builtInKinds[section][String(raw.type)]?.(),
  );
  await Promise.allSettled(loads);
}

// The lane reads the configuration itself, perhaps another one, and tells what is wrong with it.
await loadNamedKinds().catch(() => {});
