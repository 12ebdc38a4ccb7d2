<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <networkStructure>
    <nodes>
      <node id="Plant"/>
      <node id="North"/>
      <node id="South"/>
      <node id="City"/>
    </nodes>
    <links>
      <link id="L1"><source>Plant</source><target>North</target></link>
      <link id="L2"><source>Plant</source><target>South</target></link>
      <link id="L3"><source>North</source><target>South</target></link>
      <link id="L4"><source>North</source><target>City</target></link>
      <link id="L5"><source>South</source><target>City</target></link>
    </links>
  </networkStructure>
  <demands>
    <demand id="D1"><source>Plant</source><target>City</target><demandValue>10</demandValue></demand>
  </demands>
</network>
