import { expect, test } from 'vitest';
import { readPage } from './page.js';

const sentences = (html: string): string[] =>
  readPage(html).problems.map(({ field, text }) => (field ? `${field}: ${text}` : text));

test.each<[string, string, string[]]>([
  [
    "Django's admin",
    `<p class="errornote">\n Please correct\n the errors.</p><ul class="errorlist nonfield"><li>No.</li></ul>
     <div class="form-row errors"><ul class="errorlist"><li>Taken.<li>Too long.</ul><div><label>Name:</label></div></div>
     <div class="form-row"><label>Other:</label></div>`,
    ['Please correct the errors.', 'No.', 'Name: Taken.', 'Name: Too long.'],
  ],
  [
    'a form whose errors lie between its labels',
    '<form><label>A</label><ul class=errorlist><li>Required.</ul><label>B</label></form>',
    ['Required.'],
  ],
  [
    'Rails',
    '<div id="error_explanation"><h2>1 error:</h2><ul><li>Title can&#39;t be blank</li></ul></div>',
    ['1 error:', "Title can't be blank"],
  ],
  [
    'Bootstrap, which carries messages for valid fields too',
    `<div><label>Email *</label><input class="is-invalid"><span class="invalid-feedback" role="alert"><b>Taken.</b></span></div>
     <div><input><div class="invalid-feedback">Give a city.</div></div>`,
    ['Email: Taken.'],
  ],
  [
    'a dismissible alert',
    `<div class='alert alert-danger'>No <a href="/?a>b" title='>'>way</a>.<button>&times;</button></div>`,
    ['No way.'],
  ],
  [
    'MediaWiki',
    '<div class="mw-message-box-error">One.</div><DIV CLASS=errorbox>Two.</DIV><p class=mw-explainconflict>Three.',
    ['One.', 'Two.', 'Three.'],
  ],
  [
    "the messages that Django's admin shows after a redirect",
    `<ul class="messagelist"><li class="success">Added.<li class="warning">Gone.<li class="error">Locked.</ul>
     <div id="content"><p class="warning">Content.</p></div>`,
    ['Gone.', 'Locked.'],
  ],
  ['an unclosed paragraph', '<p role=alert>No.<div>The rest</div>', ['No.']],
  [
    'what a reader would not see as an error',
    `<div class="alert-success" role="alert">Saved.</div><div hidden><p role=alert>A</p></div><p role=alert></p>
     <p class=errornote style="display: none">B</p><template><p role=alert>C</p></template><!-- <p role=alert>D -->
     <script>"<p role=alert>E"</script><noscript><p role=alert>F</p></noscript><textarea><p role=alert>G</textarea>`,
    [],
  ],
])('errors in %s', (_, html, expected) => {
  expect(sentences(html)).toEqual(expected);
});

test("a page's text is that of its main part, a line for each block", () => {
  const html = `<!doctype html><title>T</title><header>Site</header>
    <main><h1>1 < 2</h1>Caf&eacute; &#x1F600; &nosuch; &#99999999;<br><input value="typed"><select><option>A</select></main>`;
  expect(readPage(html).text).toBe('1 < 2\nCafé 😀 &nosuch; &#99999999;');
});
