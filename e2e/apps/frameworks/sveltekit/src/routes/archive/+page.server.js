import { release } from '../../../release.js';

export const load = () => ({ made: `Data of ${release}` });
