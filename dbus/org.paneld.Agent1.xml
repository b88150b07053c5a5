<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- Described in org.paneld.Panel1(5). -->
<node>
  <interface name="org.paneld.Agent1">
    <method name="SetRate">
      <arg name="output" type="s" direction="in"/>
      <arg name="hz" type="d" direction="in"/>
    </method>
    <method name="SetLevel">
      <arg name="level" type="u" direction="in"/>
      <arg name="max_brightness" type="u" direction="in"/>
    </method>
    <method name="SetSlider">
      <arg name="percent" type="d" direction="in"/>
    </method>
    <method name="SetPicture">
      <arg name="output" type="s" direction="in"/>
      <arg name="percent" type="d" direction="in"/>
    </method>
    <method name="Sync"/>
  </interface>
</node>
