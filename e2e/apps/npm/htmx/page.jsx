document.addEventListener('holdfast:queued', ({ detail }) => {
  document.querySelector('#queued').textContent += detail.id ? '+' : '?';
});
