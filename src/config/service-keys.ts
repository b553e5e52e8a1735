import { z } from 'zod';
import { containerKeys } from './container-keys.ts';
import { command, duration, environment, flag, oneOrMany, port } from './fields.ts';
import { serviceGate } from './gate-keys.ts';
import { openapi } from './openapi-keys.ts';
import { ports } from './port-keys.ts';
import { ready } from './ready-keys.ts';

const envFile = z.union([
  z.string().transform((path) => ({ path, required: true })),
  z.strictObject({ path: z.string(), required: flag.default(true) }),
]);

const dependsOn = z.union([
  z.array(z.string()),
  // Compose's conditions are read, and all mean the same here: the dependency is ready.
  z.record(z.string(), z.looseObject({}).nullable()).transform((map) => Object.keys(map)),
]);

const stopSignal = z
  .string()
  .transform((name) => (name.startsWith('SIG') ? name : `SIG${name}`))
  .pipe(z.enum(['SIGTERM', 'SIGINT', 'SIGQUIT', 'SIGKILL', 'SIGHUP', 'SIGUSR1', 'SIGUSR2', 'SIGWINCH', 'SIGABRT']));

const reset = z.strictObject({
  http: z
    .string()
    .regex(/^[A-Z]+ \/\S*$/, 'must be a method and a path, such as POST /reset')
    .optional(),
  command: command.optional(),
});

const prepare = z.union([
  command.transform((words) => ({ command: words, timeout: undefined })),
  z.strictObject({ command, timeout: duration.optional() }),
]);

const tls = z.strictObject({
  ca: z.string().optional(),
  cert: z.string().optional(),
  key: z.string().optional(),
  server_name: z.string().optional(),
});

export const serviceKeys = {
  ...containerKeys,
  command: command.optional().describe('What to run. No shell reads it.'),
  entrypoint: command.optional().describe('Goes before the command.'),
  url: z.string().min(1).optional().describe('Where it already runs. Coldframe then neither starts nor stops it.'),
  grpc_url: z.string().min(1).optional().describe('With "url": where its gRPC API is, if elsewhere.'),
  working_dir: z.string().optional().describe("A process's folder. Default: the configuration's."),
  environment: environment.optional().describe('Its variables. They may hold references.'),
  env_file: oneOrMany(envFile).optional().describe('Files of variables, overridden by "environment".'),
  ports: ports.optional().describe('Its ports by name, each "auto" or fixed, or a list as in Compose.'),
  port: port.optional().describe('One fixed port.'),
  depends_on: dependsOn.optional().describe('What must be ready before it starts, beside what it references.'),
  ready: ready.optional().describe('How to tell that it is ready. Default: its ports accept connections.'),
  stateful: flag.default(false).describe('Restart it between scenarios.'),
  reset: reset.optional().describe('A cheaper way than a restart to clear its state between scenarios.'),
  prepare: prepare.optional().describe('A command run once a run, such as a compile.'),
  watch: oneOrMany(z.string().min(1))
    .optional()
    .describe('For "coldframe watch": the files and folders of its code. A "!" before one leaves it out.'),
  autostart: flag.default(true).describe('With false, it runs only in scenarios that start it.'),
  stop_signal: stopSignal.optional().describe('Default: SIGTERM.'),
  stop_grace_period: duration.optional().describe('How long it has to stop before it is killed. Default: 10s.'),
  ignore_logs: flag.default(false).describe('Keep its log lines out of the journal.'),
  proto: oneOrMany(z.string()).optional().describe('Its gRPC API. Without this, server reflection is used.'),
  proto_paths: oneOrMany(z.string()).optional().describe('Folders in which .proto imports are looked for.'),
  openapi: openapi.optional().describe('Its OpenAPI document, which its HTTP responses must keep to.'),
  owner: z.string().min(1).optional().describe('Whom a gate names when a call to it fails.'),
  gate: serviceGate.optional().describe('Which scenarios decide its deploys, and how it tells its version.'),
  tls: z.union([flag, tls]).optional().describe('It speaks TLS: true, or with a CA and a client certificate.'),
};

export type ServiceOptions = z.output<z.ZodObject<typeof serviceKeys>>;
