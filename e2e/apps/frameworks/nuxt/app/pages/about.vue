<script setup>
const { data } = await useFetch('/api/about');
</script>

<template>
  <main>
    <h1>About us</h1>
    <p>{{ data.version }}</p>
  </main>
</template>
