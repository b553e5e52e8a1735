import { z } from 'zod';
import { oneOrMany, port } from '../../config/fields.ts';
import { openapi } from '../../config/openapi-keys.ts';
import { defineResource } from '../../resource/resource.ts';
import { HttpMockServer } from './server.ts';

export default defineResource({
  keys: {
    handlers: oneOrMany(z.string()).optional().describe('Modules of msw handlers, which answer when no stub does.'),
    openapi: openapi.optional().describe('The OpenAPI document that its calls and answers must keep to.'),
    port: port.optional().describe('A fixed port. Default: a free one.'),
  },
  create: (options, context) => new HttpMockServer(options, context),
});
