import '@hotwired/turbo';

document.addEventListener('turbo:submit-end', ({ detail }) => {
  if (detail.success && detail.fetchResponse.header('Holdfast-Queued'))
    document.querySelector('#queued').textContent += '+';
});
