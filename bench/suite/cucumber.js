import { profile } from 'coldframe/profile';

export default profile({ import: ['support/**/*.ts'] });
