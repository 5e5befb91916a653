// An editable table of native fields, a page of rows at a time, with an empty last row for adding one.
import {all, create, setText} from '../base/dom.js';
import {selection, setSelected} from '../state/selection.js';
import * as store from '../state/store.js';
import {applyTyped, fill, revert} from './apply.js';
import {isBlock, pastedRows} from './pasted.js';

const PAGE = 100;

export class Table {
  /** `kind` is 'agents' or 'links'; see tables.js for `shape`. */
  constructor(kind, shape) {
    Object.assign(this, {kind, first: 0}, shape);
    this.pane = document.querySelector(`[data-pane="${kind}"]`);
    this.everyRow = create('input', {type: 'checkbox'}, {'aria-label': `Select all ${kind}`});
    this.everyRow.onchange = () => setSelected(kind, [...this.#items.keys()], this.everyRow.checked);
    const table = create('table');
    this.head = table.createTHead().insertRow();
    this.body = table.createTBody();
    this.setColumns(this.columns);
    this.pane.querySelector('.sheet').append(table);
    this.turners = all('[data-turn]', this.pane);
    this.turners.forEach(button => (button.onclick = () => this.#turn(Number(button.dataset.turn))));
  }

  setColumns(columns) {
    this.columns = columns;
    this.head.replaceChildren(create('th'), ...columns.map(({title, numeric}) => create('th', {textContent: title, className: numeric ? 'numeric' : ''})));
    this.head.firstChild.append(this.everyRow);
    this.body.replaceChildren();
  }

  get #items() {
    return store.scenario()[this.kind];
  }

  #turn(pages) {
    this.first += pages * PAGE;
    this.show();
    this.pane.querySelector('.sheet').scrollTop = 0;
  }

  /** Rows are reused, so that the focus survives an edit. */
  show() {
    const total = this.#items.length, chosen = new Set(selection()[this.kind]);
    this.first = Math.min(this.first, total - (total % PAGE));
    const rows = Math.min(PAGE, total + 1 - this.first);
    while (this.body.rows.length > rows) this.body.lastChild.remove();
    while (this.body.rows.length < rows) this.#addRow();
    [...this.body.rows].forEach((row, offset) => {
      const place = this.first + offset, [box, ...fields] = all('input', row), blank = place === total;
      const texts = blank ? [] : this.texts(this.#items[place], store.scenario());
      Object.assign(box, {checked: chosen.has(place), hidden: blank, ariaLabel: `Select row ${place + 1}`});
      fields.forEach((field, column) => {
        const {title, key} = this.columns[column];
        Object.assign(field, {placeholder: blank ? this.prompts[key] ?? '' : '', ariaLabel: `${title}, row ${place + 1}`});
        if (!blank || field.defaultValue) fill(field, texts[column] ?? '');
      });
    });
    const widest = column => [...this.body.rows].reduce((most, row) => Math.max(most, this.#fields(row)[column].value.length), 0);
    this.columns.forEach(({numeric}, column) => (this.head.cells[column + 1].style.minWidth = `calc(${Math.min(widest(column), numeric ? 7 : 16)} * var(--letter) + 10px)`));
    this.everyRow.checked = total > 0 && chosen.size === total;
    const paged = total >= PAGE, last = Math.min(this.first + PAGE, total);
    const range = last > this.first ? `${this.first + 1}–${last} of ${total}` : 'New rows';
    setText(this.pane.querySelector('.pager-text'), paged ? range : 'Type, or paste from a spreadsheet');
    [this.first === 0, this.first + PAGE > total].forEach((disabled, i) => Object.assign(this.turners[i], {disabled, hidden: !paged}));
  }

  #addRow() {
    const row = this.body.insertRow(), box = create('input', {type: 'checkbox'});
    const place = () => this.first + row.sectionRowIndex;
    box.onchange = () => setSelected(this.kind, [place()], box.checked);
    row.insertCell().append(box);
    this.columns.forEach(({numeric}, column) => {
      const field = create('input', {className: numeric ? 'numeric' : '', autocomplete: 'off', spellcheck: false});
      field.onchange = () => this.#commit(row, place(), column);
      field.onpaste = event => this.#paste(event, place(), column);
      field.onkeydown = event => this.#onKey(event, row, place(), column);
      field.onfocus = () => field.select();
      row.insertCell().append(field);
    });
  }

  #fields(row) {
    return all('input:not([type=checkbox])', row);
  }

  /** A new row waits until it has what it needs. Returns false if the text was refused. */
  #commit(row, place, column) {
    const fields = this.#fields(row), field = fields[column], blank = place === this.#items.length;
    if (field.value === field.defaultValue) return true;
    const typed = fields.map((each, i) => [this.columns[i].key, each.value]);
    const cells = Object.fromEntries(typed.filter(([, text], i) => (blank ? text.trim() : i === column)));
    if (blank && !this.isComplete(cells)) return true;
    return applyTyped(field, notes => this.write([[place, cells]], notes));
  }

  #paste(event, place, column) {
    const text = event.clipboardData.getData('text/plain');
    const commas = this.takesCommas && column === 0;
    if (!isBlock(text, commas)) return;
    event.preventDefault();
    if (this.pasteBlock) return this.pasteBlock(event.target, {text, row: place, column});
    applyTyped(event.target, notes => {
      const names = new Set(store.scenario().agents.map(agent => agent.name));
      // An empty row leaves its row as it is, and past the end adds nothing.
      let end = this.#items.length;
      const rows = pastedRows(text, this.columns, column, names, notes)
        .map((cells, offset) => [place + offset, cells])
        .filter(([, cells]) => Object.keys(cells).length);
      return this.write(rows.map(([row, cells]) => [row < this.#items.length ? row : end++, cells]), notes);
    });
  }

  #onKey(event, row, place, column) {
    if (event.key === 'Escape') revert(event.target);
    const step = {Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1}[event.key];
    if (!step || event.isComposing) return;
    event.preventDefault();
    if (!this.#commit(row, place, column)) return;
    const next = step > 0 ? row.nextSibling : row.previousSibling;
    if (next) this.#fields(next)[column].focus();
  }
}
