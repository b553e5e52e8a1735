import { port } from '../../config/fields.ts';
import { defineResource } from '../../resource/resource.ts';
import { SmtpMockServer } from './server.ts';

export default defineResource({
  keys: { port: port.optional().describe('A fixed port. Default: a free one.') },
  create: (options, context) => new SmtpMockServer(options.port, context),
});
