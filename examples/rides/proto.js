import { fileURLToPath } from 'node:url';
import { loadSync } from '@grpc/proto-loader';

/** @param {string} file @param {string} name @returns {import('@grpc/grpc-js').ServiceDefinition} */
export function loadService(file, name) {
  const definitions = loadSync(fileURLToPath(new URL(file, import.meta.url)), { enums: String, defaults: true });
  return /** @type {import('@grpc/grpc-js').ServiceDefinition} */ (definitions[name]);
}
