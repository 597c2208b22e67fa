<script>
import { onMount } from 'svelte';
import { release } from '../../release.js';

const { children } = $props();
onMount(() => {
  document.documentElement.dataset.ready = '';
});
</script>

<nav>
  <a href="/">Home</a>
  <a href="/tasks">Tasks</a>
  <a href="/about">About</a>
  <a href="/archive">Archive</a>
  <a href="/never" data-sveltekit-preload-data="off">Never</a>
  <a href="/old">Old</a>
  <a href="/slow">Slow</a>
  <a href="/tasks/0?from=a%20link/b&all#top">First</a>
  <a href="/tasks/1">Second</a>
  <a href="/forms">Forms</a>
  <a href="/remote">Remote</a>
  <a href="/fetched">Fetched</a>
</nav>
{@render children()}
<p>Code of {release}</p>
