<template>
  <h1>Home page</h1>
</template>
