import { useColdframe } from 'coldframe/cucumber';

useColdframe();
