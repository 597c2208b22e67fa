<script setup>
// Nuxt sends a page in one piece, so what comes late is fetched by the browser.
const { data } = useFetch('/api/slow', { server: false, lazy: true });
</script>

<template>
  <main>
    <h1>First part</h1>
    <p>{{ data }}</p>
  </main>
</template>
