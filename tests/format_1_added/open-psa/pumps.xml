<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="drainage">
    <define-gate name="top">
      <attributes><attribute name="system" value="drains"/></attributes>
      <or><gate name="pumps"/><gate name="supply.lost"/><basic-event name="valve"/></or>
    </define-gate>
    <define-gate name="pumps">
      <atleast min="2"><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></atleast>
    </define-gate>
    <define-component name="supply" role="private">
      <define-gate name="lost"><and><basic-event name="grid"/><basic-event name="diesel"/><basic-event name="cable"/></and></define-gate>
      <define-basic-event name="grid">
        <GLM><float value="0.01"/><parameter name="rate"/><float value="0.002"/><system-mission-time/></GLM>
      </define-basic-event>
      <define-basic-event name="diesel">
        <periodic-test><parameter name="rate"/><float value="720"/><float value="100"/><system-mission-time/></periodic-test>
      </define-basic-event>
      <define-basic-event name="cable">
        <Weibull><float value="2000"/><float value="2"/><float value="0"/><system-mission-time/></Weibull>
      </define-basic-event>
    </define-component>
  </define-fault-tree>
  <define-CCF-group name="alike" model="phi-factor">
    <members><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></members>
    <distribution><beta-deviate><float value="1"/><float value="99"/></beta-deviate></distribution>
    <factors>
      <factor level="1"><float value="0.9"/></factor>
      <factor level="2"><float value="0.07"/></factor>
      <factor level="3"><float value="0.03"/></factor>
    </factors>
  </define-CCF-group>
  <model-data>
    <define-parameter name="rate">
      <mul><int value="2"/><lognormal-deviate><float value="1e-4"/><float value="3"/><float value="0.95"/></lognormal-deviate></mul>
    </define-parameter>
    <define-basic-event name="valve">
      <histogram><float value="0"/><bin><float value="0.001"/><float value="3"/></bin><bin><float value="0.004"/><float value="1"/></bin></histogram>
    </define-basic-event>
  </model-data>
</opsa-mef>
