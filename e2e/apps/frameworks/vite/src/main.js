import { release } from '../release.js';

document.querySelector('main').textContent = `Code of ${release}`;
