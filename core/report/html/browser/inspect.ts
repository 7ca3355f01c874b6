/** The script of the page that `intralab inspect` writes. */
import { startInspector } from './inspector/inspector.js';

void startInspector().then(() => {
  document.body.dataset.ready = 'true';
});
