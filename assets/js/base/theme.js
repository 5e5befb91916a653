// Light and dark. index.html picks the first theme.
import {onAction} from './actions.js';
import {setProps} from './dom.js';

const listeners = [];

export const theme = () => document.documentElement.dataset.theme;
export const onTheme = listener => listeners.push(listener);

const tellMantine = () => setProps('theme', {forceColorScheme: theme()});

export function startTheme() {
  // Until it is told otherwise, Mantine follows the system. Telling it renders the page again, which slows a first visit.
  const system = matchMedia('(prefers-color-scheme: dark)');
  if (system.matches !== (theme() === 'dark')) tellMantine();
  system.addEventListener('change', tellMantine);
  onAction('theme', () => {
    document.documentElement.dataset.theme = theme() === 'dark' ? 'light' : 'dark';
    tellMantine();
    listeners.forEach(listener => listener());
    try {
      localStorage.setItem('consensus-lab-theme', theme());
    } catch {
      // Storage is blocked or full, so the choice lasts for this visit.
    }
  });
}
